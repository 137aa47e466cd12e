"""Input past these sizes is refused before anything is allocated."""

MAX_LABEL_FILE_BYTES = 256 * 2**20
MAX_XML_DEPTH = 32
MAX_CHANNELS = 1024
MAX_EPOCHS = 5_000_000  # 30 days at 1 s are 2,592,000
