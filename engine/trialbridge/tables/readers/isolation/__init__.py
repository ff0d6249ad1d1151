"""A child process for the readers that a garbled file can crash, hang or make run out of memory."""
