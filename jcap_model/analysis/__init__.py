"""Questions asked of plans: sweeps of ρ, risk, prices, and the gain over today."""
