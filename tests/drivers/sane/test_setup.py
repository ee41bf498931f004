"""Backends' own names for modes and sources."""

import pytest

from scanwright.drivers.errors import ScanError
from scanwright.drivers.sane.options import BOOL, INT, STRING, Options
from scanwright.drivers.sane.setup import set_up, sources_to_try
from scanwright.drivers.scanner import ScanRequest


class Device:
    """Has the given options, each with its list or range of values."""

    def __init__(self, **offers):
        self.offers = {name.replace("_", "-"): offer for name, offer in offers.items()}
        self.values = {}

    def get_options(self):
        kinds = {
            name: BOOL if offer is None else STRING if isinstance(offer[0], str) else INT
            for name, offer in self.offers.items()
        }
        return [(n, name, "", "", kinds[name], 0, 4, 5, offer) for n, (name, offer) in enumerate(self.offers.items())]

    def get_option(self, number):
        return self.values.get(list(self.offers)[number])

    def set_option(self, number, value):
        self.values[list(self.offers)[number]] = value


def chosen(device, **wanted):
    options, request = Options(device, OSError), ScanRequest(**wanted)
    return set_up(options, request, sources_to_try(options, request)[0], sheetfed=False), device.values


@pytest.mark.parametrize(
    ("offered", "grey", "colour"),
    [
        (["Lineart", "Halftone", "Gray", "Color"], "Gray", "Color"),
        (
            ["Black & White", "Gray[Error Diffusion]", "True Gray", "24bit Color[Fast]"],
            "True Gray",
            "24bit Color[Fast]",
        ),
        (["Negative color", "48 bits color", "16 bits gray", "Color", "Gray"], "Gray", "Color"),
        (
            ["Black and White - Line Art", "Grayscale - 256 Levels", "Color - 16 Million Colors"],
            "Grayscale - 256 Levels",
            "Color - 16 Million Colors",
        ),
        (["Lineart", "Color"], "Color", "Color"),
        (["Binary", "Gray"], "Gray", "Gray"),
    ],
)
def test_modes_are_known_by_their_words(offered, grey, colour):
    assert [chosen(Device(mode=offered), mode=mode)[1]["mode"] for mode in ("grey", "colour")] == [grey, colour]


@pytest.mark.parametrize(
    "names",
    [
        ("Flatbed", "Automatic Document Feeder", "ADF Duplex"),
        ("FlatBed", "Automatic Document Feeder(left aligned)", "Automatic Document Feeder(left aligned,Duplex)"),
        ("Document Table", "ADF", "Duplex"),
        ("Normal", "ADF Front", "ADF Duplex"),
    ],
)
def test_sources_are_known_by_their_words(names):
    offered = ["Transparency Adapter", "ADF Back", "Card Duplex", *reversed(names)]
    for source, name in zip(("flatbed", "feeder", "duplex"), names, strict=True):
        setup, values = chosen(Device(source=offered), source=source)
        assert (values["source"], setup.feeder, setup.duplex) == (name, source != "flatbed", source == "duplex")


def test_duplex_may_be_an_option_beside_the_source():
    assert chosen(Device(source=["ADF"], adf_mode=["Simplex", "Duplex"]), source="duplex")[1]["adf-mode"] == "Duplex"
    assert chosen(Device(source=["ADF"], duplex=None), source="duplex")[1]["duplex"] == 1


def test_a_source_that_is_not_there_is_refused_rather_than_losing_backs():
    with pytest.raises(ScanError, match="manual_duplex"):
        chosen(Device(source=["Flatbed", "ADF"]), source="duplex")
    with pytest.raises(ScanError, match="its sources are: Flatbed"):
        chosen(Device(source=["Flatbed"]), source="feeder")


@pytest.mark.parametrize(("offer", "dpi"), [([150, 200, 400], 400), ((50, 240, 1), 240), ((75, 1200, 100), 275)])
def test_the_nearest_resolution_is_set_and_reported(offer, dpi):
    assert chosen(Device(resolution=offer))[0].dpi == (dpi, dpi)


def test_resolutions_across_and_down_may_differ():
    assert chosen(Device(x_resolution=[300], y_resolution=[600]))[0].dpi == (300, 600)


@pytest.mark.parametrize(
    ("source", "width", "length"), [("feeder", 216, 356), ("feeder", 297, 432), ("flatbed", 216, 3000)]
)
def test_a_feeder_without_a_page_height_is_held_to_the_longest_sheet(source, width, length):
    device = Device(source=["Flatbed", "ADF"], br_x=(0, width, 0), br_y=(0, 3000, 0))
    assert chosen(device, source=source)[1]["br-y"] == length


def test_the_glass_may_go_by_a_name_that_only_its_backend_explains():
    assert sources_to_try(Options(Device(source=["Auto", "ADF"]), OSError), ScanRequest(), "Auto") == ["ADF", "Auto"]
