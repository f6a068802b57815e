"""RBR loggers: Ruskin's `.rsk` database and its text export."""

from swellbook.readers.vendors.rbr import rsk, ruskin

READERS = (rsk.READER, ruskin.READER)
