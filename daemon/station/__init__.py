"""The running station, a folder for each of its jobs. `station.py` joins them."""
