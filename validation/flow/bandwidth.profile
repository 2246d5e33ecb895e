# seconds, bytes a second
4 50e6
8 0
10 200e6
