namespace Serving;

/// <summary>A request: one simulated card payment.</summary>
internal sealed record Payment
{
    public static readonly string[] Columns = [nameof(Amount), nameof(Items), nameof(Hour)];

    public required float Amount { get; init; }

    public required float Items { get; init; }

    public required float Hour { get; init; }

    public static Payment[] Simulate(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => 1 + random.Next(8)).Select(items => new Payment
        {
            Amount = items * MathF.Exp(1 + random.NextSingle() + random.NextSingle()),
            Items = items,
            Hour = 7 + (8 * (random.NextSingle() + random.NextSingle())),
        })];
    }
}

/// <summary>An answer: how odd the payment is, and whether it is flagged.</summary>
internal sealed record Verdict
{
    public float Score { get; set; }

    public float PValue { get; set; }

    public bool PredictedLabel { get; set; }
}
