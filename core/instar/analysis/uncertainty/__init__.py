"""Standard errors and intervals, and what each estimate may claim."""
