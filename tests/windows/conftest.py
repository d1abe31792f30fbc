collect_ignore_glob = ["test_*.py"]  # they need Windows or Wine; scripts/test-windows names them
