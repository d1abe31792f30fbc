"""The БАР water flow archiver."""
