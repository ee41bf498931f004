"""The line reader with a second pass: further looks and the classic reader vote on the network's doubts."""
