"""How the files of a batch are to be read, as plain data that can go to another machine."""

from dataclasses import dataclass, field

from scanwright.daemon.batch.conversion import Conversion
from scanwright.daemon.file_reading import Treatment
from scanwright.daemon.pages.arranging import Sorting
from scanwright.engine.ink.enhance import ImageFilters
from scanwright.engine.reading.reader import Reader
from scanwright.engine.records import Compression, EngineName


@dataclass(frozen=True)
class Recipe:
    language: str | tuple[str, ...]
    engine: EngineName
    compression: Compression | None
    words: tuple[str, ...]
    enhance: ImageFilters | None
    treatment: Treatment
    reread: bool
    sorting: Sorting = field(default_factory=Sorting)
    keep_scan: bool = False

    def conversion(self, threads: int = 1) -> Conversion:
        reader = Reader(
            self.language,
            engine=self.engine,
            compression=self.compression,
            words=self.words,
            enhance=self.enhance,
            threads=threads,
            keep_scan=self.keep_scan,
        )
        return Conversion(reader, self.treatment, self.reread, self.sorting)
