#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

/// Each harness defines this. It may throw an InputError, and nothing else.
void fuzz(const std::string& bytes);

/// Aborts unless the claim holds and throws nothing.
void require(const std::function<bool()>& claim);

/// The parts between form feeds, with empty ones added to make at least `count`.
std::vector<std::string> split(const std::string& bytes, std::size_t count);

/// Writes a file in this process's own scratch folder.
std::filesystem::path write(const std::string& name, const std::string& bytes);

/// Whether a text could name a file outside that folder.
bool leaves_scratch(const std::string& bytes);
