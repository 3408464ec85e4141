//! Solves two-player zero-sum Markov games, and proves how good each answer is.

mod game;
mod solver;
