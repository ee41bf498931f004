"""What the engine can refuse or fail at. Each message says what happened and what to do."""


class EngineError(Exception):
    """Base of every error that the engine raises on purpose."""


class LanguageError(EngineError):
    """A language is unknown."""


class PixelsError(EngineError):
    """Scanlines have a type or shape that the engine does not read."""


class TrainedFileError(EngineError):
    """A trained file or word list is missing, damaged, or of a later format than this release knows."""


class OutputError(EngineError):
    """A document could not be written, or failed its check after writing."""
