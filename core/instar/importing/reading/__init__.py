"""The reading: a plain description of how sheets are read, which can be corrected and saved."""
