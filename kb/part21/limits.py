"""How much the reader takes. Each limit lies far above real use, and is stated in docs/input.md."""

MAX_BYTES = 2**30  # of a file, and of what an archive unpacks to
MAX_ARCHIVE_DEPTH = 3  # archives inside archives
MAX_NESTING = 64  # brackets inside brackets
MAX_STRING = 2**26  # characters between the quotes of a string or a binary
MAX_DIGITS = 100  # of an integer
MAX_NUMBER_DIGITS = 18  # of an instance number, so that it fits a signed 64-bit integer
MAX_PREAMBLE = 2**16  # bytes in which a file must show that it is an exchange file
MAX_ARCHIVE_MEMBERS = 1000
