"""Build and load the tables in aux_data/."""
