"""The models, with the kit that they are written with."""
