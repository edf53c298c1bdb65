"""`make fuzz`. A target takes any octets, and must raise nothing. Its seeds are sound input for the fuzzer to spoil."""
