"""The parts of `damrounds serve`: the web server, its worker and the first start."""
