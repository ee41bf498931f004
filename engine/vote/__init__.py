"""The line reader with a second pass: the network reads, and further looks and the classic reader vote on its doubts."""
