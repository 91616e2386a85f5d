using System.Collections.Concurrent;

namespace MLNet.TreeFlow;

/// <summary>What one slot says about the classes.</summary>
/// <param name="Evidence">The log Bayes factor for a difference; 0 for a constant slot.</param>
/// <param name="EffectSize">The size of the difference, from 0 to 1.</param>
/// <param name="IsConstant">Whether every row has the same value, or every row has none.</param>
internal readonly record struct SlotMeasure(double Evidence, double EffectSize, bool IsConstant);

/// <summary>Measures every slot of a table against the classes, in time that follows the non-zeros.</summary>
internal static class Screener
{
    /// <summary>Slots go to the threads in about so many batches, of at most so many each. Small ones share out evenly, and large ones cost less.</summary>
    private const int Batches = 256;
    private const int MostSlotsInBatch = 64;

    public static SlotMeasure[] Measure(Table features, ClassLabels labels, ColumnEvidence evidence, TrainingContext context)
    {
        var measures = new SlotMeasure[features.Slots.Length];
        ForEachColumn(features, labels, "Weighing the evidence of each slot", context, (slot, column) =>
            measures[slot] = column.Varies || column.IsPartlyMissing
                ? new(evidence.LogBayesFactor(column, ((long)context.Seed << 32) + slot), EffectSize.Of(column), IsConstant: false)
                : new(0, 0, IsConstant: true));
        return measures;
    }

    /// <summary>Visits each slot, sorted, on the allowed threads. The column is reused once the visit returns.</summary>
    public static void ForEachColumn(Table features, ClassLabels labels, string stage, TrainingContext context, Action<int, ClassColumn> visit)
    {
        int count = features.Slots.Length;
        int size = Math.Clamp(count / Batches, 1, MostSlotsInBatch);
        int batches = (count + size - 1) / size;
        var idle = new ConcurrentQueue<ClassColumn>();
        Action finished = context.StartStage(stage, batches);
        context.For(batches, batch =>
        {
            ClassColumn column = idle.TryDequeue(out ClassColumn? used) ? used : new(labels);
            for (int slot = batch * size; slot < Math.Min(count, (batch + 1) * size); slot++)
                visit(slot, column.Load(features.Values[slot], features.Slots[slot].Type == SlotType.Category));
            idle.Enqueue(column);
            finished();
        });
    }
}
