"""The report: its text, and its Word and PDF forms."""
