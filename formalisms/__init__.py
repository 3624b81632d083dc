"""The built-in formalisms. They use only the public face of `abstractgrammar`, as yours can."""
