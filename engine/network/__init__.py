"""The line network: a small convolutional reader of whole lines, from their grey pixels."""
