"""Moving in: projects and credits from a registry's earlier spreadsheets."""
