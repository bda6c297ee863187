"""The model that users build, and the tables that it returns."""
