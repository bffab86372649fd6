import numpy as np

import creg

vectors = np.random.default_rng(0).normal(size=(2000, 32))
index = creg.Index(32, metric="cosine", codes="auto")
index.add(vectors)  # the ids are row numbers, unless you give your own
ids, distances = index.search(vectors[:3], k=10, recall=0.99)
print(ids[:, 0], index.explore(0, k=5, filter=creg.Filter.excluding(ids))[0])
