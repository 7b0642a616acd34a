//! Builds a RETRO 12 image in three stages and checks that they agree.
