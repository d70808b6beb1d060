//! Microsoft's relocatable object format for the 8080.
