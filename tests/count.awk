# Totals CTest's log. A pytest file counts as the tests that it holds, any other program as one.
/^[0-9]+ (passed|failed|skipped|errors?).* in [0-9.]+s/ {
    is_pytest = 1
    for (i = 2; i <= NF; i++) {
        if ($i ~ /^passed/) passed += $(i - 1)
        if ($i ~ /^skipped/) skipped += $(i - 1)
        if ($i ~ /^(failed|error)/) failed_here += $(i - 1)
    }
}
/^Test Passed\./ && !is_pytest { passed++ }
/^Test Failed\./ { failed += failed_here ? failed_here : 1 }
/^[0-9]+\/[0-9]+ Testing: / { is_pytest = failed_here = 0 }
END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }
