"""RBR loggers: Ruskin's `.rsk` database and its text export."""

from swellbook.readers.rbr import rsk, ruskin

READERS = (rsk.READER, ruskin.READER)
