"""`lambdatau serve`: a study's report in a browser, kept up to date, with what-if controls."""
