//! Passes that remove loads, stores and allocations. Their alias analysis is by type: accesses to different
//! `ir::Region`s never meet.
//!
//! `store_capture` follows inlining, and moves a constructor's stores into the allocation. Before the loop passes,
//! `localise_globals`, `register_promote` and `scalar_replace` move globals, fixed words and whole objects into
//! registers. `store_sink` merges the stores of two arms for if-conversion. Once loops have their final form,
//! `predictive_commoning` carries an element from round to round, and `append_in_place` a place in a text's buffer.

pub mod append_in_place;
pub mod localise_globals;
pub mod predictive_commoning;
pub mod register_promote;
pub mod scalar_replace;
pub mod store_capture;
pub mod store_sink;
