"""The instruments: what each one offers, and how it is read and written."""
