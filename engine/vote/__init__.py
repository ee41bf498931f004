"""The line reader that joins the other two: the network reads, and the classic reader votes on its doubts."""
