"""Search options beyond the paper. They are compiled apart, so that the paper's search pays nothing for them."""
