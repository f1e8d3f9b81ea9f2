"""Products against in-situ points or a reference grid."""
