"""Safety instrumented functions, in the terms of IEC 61508 and IEC 61511."""
