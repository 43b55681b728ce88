"""The tree editor: changes to a study's YAML files, which are kept in memory until saved."""
