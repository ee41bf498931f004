from dataclasses import replace

from scanwright.daemon.station.spool.parcel import Label, Parcel

LABEL = Label("default", "2026-03-04T05:06:07+01:00", 0.0, 1, ["pdf", "txt"], "", None, "", "/", "scan", 0o644, [])


def parcel_with(folder, **fields):
    return Parcel(folder, replace(LABEL, **fields))
