"""The line network in PyTorch: its layers, its CTC objective and its ONNX graph."""
