description: GENERATED records, drawn by generate.py. No real equipment produced them.
types:
  CE-02: {mut: 1000 h, mdt: 3 h}
  SE-09: {mut: 1500 h}
