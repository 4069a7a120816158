"""The compiled core of qbf. Internal: any name here may change between releases."""
