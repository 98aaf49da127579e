"""The daily rearing log: entering checks, and the records that follow from them."""
