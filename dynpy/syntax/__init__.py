"""Decoding, macro expansion and parsing. Every node keeps its place in the text that the user wrote."""
