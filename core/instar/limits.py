"""The sizes beyond which input is refused rather than left to exhaust time or memory."""

INDIVIDUALS = 5_000
AGE_STEPS = 4_000
STAGES = 30
TREATMENTS = 200
RESAMPLES = 1_000_000
RESAMPLED_VALUES = 500_000_000  # treatments × parameters × resamples, at 8 bytes each
FILE_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
SHEET_CELLS = 25_000_000
PROJECTION_DAYS = 3_650
AMOUNT = 1e12  # in one cell
