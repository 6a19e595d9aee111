//! Finds any substring of a text in its suffix tree in constant time.
