//! Solves two-player zero-sum Markov games, and proves how good each answer is.

mod formats;
mod game;
mod solver;
