// sdsl-lite's compressed suffix tree as a peer. `src/outside.rs` has the protocol.

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

#include <sdsl/suffix_trees.hpp>

// Positions and ranks are sampled as densely as in the compact engine.
using Tree = sdsl::cst_sct3<sdsl::csa_wt<sdsl::wt_huff<>, 32, 8>>;

struct Range {
    uint64_t start, end;
};

// Climbs from the leaf while the parent is deep enough.
static Range interval(const Tree& tree, uint64_t start, uint64_t len) {
    auto node = tree.select_leaf(tree.csa.isa[start] + 1);
    for (auto up = tree.parent(node); tree.depth(up) >= len; up = tree.parent(node)) {
        node = up;
    }
    return {tree.lb(node), tree.rb(node) + 1};
}

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    const std::string text = argv[1], stored = argv[2], scratch = stored + ".partial";
    Tree tree;
    if (!std::filesystem::exists(stored)) {
        std::filesystem::remove_all(scratch);
        std::filesystem::create_directory(scratch);
        sdsl::cache_config files(true, scratch);
        sdsl::construct(tree, text, files, 1);
        if (!sdsl::store_to_file(tree, scratch + "/tree")) return 1;
        std::filesystem::rename(scratch + "/tree", stored);
        std::filesystem::remove_all(scratch);
    } else if (!sdsl::load_from_file(tree, stored)) {
        return 1;
    }
    const uint64_t bytes = sdsl::size_in_bytes(tree);
    fwrite(&bytes, 8, 1, stdout);
    fflush(stdout);

    static volatile uint64_t unknown_zero = 0;
    for (uint64_t header[2]; fread(header, 8, 2, stdin) == 2;) {
        std::vector<Range> ranges(header[1]);
        if (fread(ranges.data(), sizeof(Range), ranges.size(), stdin) != ranges.size()) return 1;
        const uint64_t zero = unknown_zero;
        uint64_t shift = 0;
        const auto before = std::chrono::steady_clock::now();
        for (auto& range : ranges) {
            range = interval(tree, range.start + shift, range.end - range.start);
            if (!header[0]) shift = (range.start ^ range.end) & zero;
        }
        const std::chrono::nanoseconds time = std::chrono::steady_clock::now() - before;
        const uint64_t nanoseconds = time.count();
        fwrite(&nanoseconds, 8, 1, stdout);
        fwrite(ranges.data(), sizeof(Range), ranges.size(), stdout);
        fflush(stdout);
    }
}
