about:
  title: The paper's counts of series, on the whole catalog
  kind: paper
  order: 282
  same_for_all_protocols: true
# The authors' draws, at every scale: counting fits nothing.
seed: 42
kernel_series: 500  # behind the bandwidth table and the EDMD operators
hobbies_among: 4000
eventfulness: {batch_size: 100, seeds: [42, 1042, 2042, 3042, 4042]}
