"""The public objects. Their methods call the layers below, and import pandas only when they return its tables."""
