"""The second reader: a small convolutional network that reads whole lines from grey pixels."""
