"""NASA's ASSIST rule language, and the SURE and PAWS model files that it writes."""
