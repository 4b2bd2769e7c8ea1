"""Steps for scikit-learn pipelines."""
