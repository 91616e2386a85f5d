using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Measures how unlikely a row is under a few small, blurred tree flows.</summary>
/// <param name="Members">The flows of each half.</param>
/// <param name="Levels">Each half's median log-density of held-out rows. A flow's own level depends on its rotations, and means nothing.</param>
internal sealed record FlowCheck(Member[][] Members, double[] Levels)
{
    /// <summary>A level is only a median, so it is taken from at most this many rows.</summary>
    private const int RowsForLevel = 1000;

    public static FlowCheck Fit(EncodedTable encoded, DetectorRows rows, double smoothing, TrainingContext context)
    {
        var rng = new Rng(context.Seed);
        var sampler = new NoisySampler(WithTies(encoded, rows), smoothing, rng.Fork(SeedStream.NoisyRows), context);
        MemberKind[] kinds = MemberKind.For(rows.ColumnCount);
        Action done = context.StartStage("Fitting the flows", 2 * kinds.Length);
        Member[] members = context.Map(2 * kinds.Length, m =>
        {
            RowWindow half = rows.WindowOf(m / kinds.Length);
            MemberKind kind = kinds[m % kinds.Length];
            int length = Math.Min(sampler.RunLength(kind.Rows), half.Length);

            // The kinds take their rows from opposite ends of the half, so as to share few.
            RowWindow window = new(kind.Rotates ? half.First : half.First + half.Length - length, length);
            Member member = FitMember(kind, window, rows.Coders, sampler, rng.Fork(m / kinds.Length).Fork(m % kinds.Length), context.Serial());
            done();
            return member with { Weight = 1.0 / kinds.Length };
        });

        Member[][] halves = [.. members.Chunk(kinds.Length)];
        return new(halves, context.Map(2, half => LevelOf(halves[half], rows, rows.WindowOf(1 - half))));
    }

    /// <summary>Sets how far each row's log-density lies below the usual one, apart from what the encoding gave it.</summary>
    public void Measure(RowBlock block, ReadOnlySpan<Halves> judges, Span<double> results)
    {
        using var logDensities = new Scratch<double>(block.Rows);
        results.Clear();
        for (int half = 0; half < 2; half++)
        {
            if (!judges.ContainsAnyExcept(Halves.Only(1 - half)))
                continue;

            Member.Mean(Members[half], block, logDensities.Span);
            for (int row = 0; row < results.Length; row++)
                results[row] += judges[row] == Halves.Only(1 - half) ? 0 : (Levels[half] - logDensities.Span[row]) / judges[row].Count;
        }
    }

    public void Write(ModelWriter writer)
    {
        for (int half = 0; half < 2; half++)
            writer.WriteList(Members[half], member => member.Write(writer));
        for (int half = 0; half < 2; half++)
            writer.Write(Levels[half]);
    }

    public static FlowCheck Read(ModelReader reader, ColumnCoder[] coders)
    {
        const double LargestLevel = 1e9;
        Member[] ReadHalf() => reader.ReadList(() => Member.Read(reader, coders));
        double ReadLevel() => reader.ReadDouble(-LargestLevel, LargestLevel);
        return new([ReadHalf(), ReadHalf()], [ReadLevel(), ReadLevel()]);
    }

    /// <summary>The detector's rows, encoded with tied values where scoring will find them and not spread out.</summary>
    private static EncodedTable WithTies(EncodedTable encoded, DetectorRows rows)
    {
        EncodedTable taken = encoded.Take(Enumerable.Range(0, rows.ColumnCount), [.. Enumerable.Range(0, rows.Count)], rows.Count);
        foreach (var (j, column) in taken.Columns.Index())
        {
            foreach (int row in column.BodyRows(rows.Count))
                column.Values[row] = Singles.Narrow(column.Coder.Standardize(rows[j][row]));
        }

        return taken;
    }

    private static Member FitMember(MemberKind kind, RowWindow window, ColumnCoder[] coders, NoisySampler sampler, Rng rng, TrainingContext context)
    {
        // A level cannot be mixed with a number, so only columns without any are turned.
        bool Turns(int j) => kind.Rotates && coders[j] is { HasBody: true, CellCount: 1 };
        int[] columns = [.. rng.Permutation(coders.Length).OrderByDescending(Turns)];
        EncodedTable sample = sampler.Draw(columns, window, kind, rng);
        Rotation[] rotations = Rotation.Draw([.. columns.Where(Turns).Select(j => sampler.Spreads[j].Deviation)], rng);
        foreach (Rotation rotation in rotations)
            rotation.Apply(sample);
        return new(columns, rotations, FlowFitter.Fit(sample, MemberKind.Settings, rng, context).Flow, Weight: 1);
    }

    private static double LevelOf(Member[] members, DetectorRows rows, RowWindow heldOut)
    {
        using var block = new RowBlock(rows.ColumnCount, Math.Min(heldOut.Length, RowsForLevel));
        for (int column = 0, at = 0; column < rows.ColumnCount; column++)
        {
            for (int row = 0; row < block.Rows; row++, at++)
                rows.Coders[column].Encode(rows[column][heldOut.First + row], out block.Cells[at], out block.Values[at]);
        }

        var logDensities = new double[block.Rows];
        Member.Mean(members, block, logDensities);
        return logDensities.Median();
    }
}
