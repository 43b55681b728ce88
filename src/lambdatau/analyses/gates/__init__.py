"""The measures of gates and blocks, and what explains them."""
