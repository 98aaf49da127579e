"""What typed text means: words, numbers, dates, headers and codes. The words are data, in `languages`."""
