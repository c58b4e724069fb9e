"""A stand-in for PythonPDEVS's classic mode, written for these tests. It is not PythonPDEVS."""
