"""The command line: parse, call, print. The science is imported only when a command needs it."""
