"""Reads images with PP-OCRv6 small on one thread, as a peer: `python -m tools.bench.pp_ocr IMAGE... --out-dir DIR`.

It needs PyPI's rapidocr, which brings that model. The angle classifier is off.
"""

from pathlib import Path

import click


@click.command(help=__doc__)
@click.argument("images", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--out-dir", required=True, type=click.Path(file_okay=False, path_type=Path))
def main(images: tuple[Path, ...], out_dir: Path) -> None:
    import cv2
    from rapidocr import RapidOCR

    cv2.setNumThreads(0)
    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    read = RapidOCR(params={"Global.use_cls": False, **threads})
    out_dir.mkdir(parents=True, exist_ok=True)
    for image in images:
        lines = getattr(read(image), "txts", None) or ()
        (out_dir / f"{image.stem}.txt").write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
