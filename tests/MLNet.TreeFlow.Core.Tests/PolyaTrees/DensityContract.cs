namespace MLNet.TreeFlow.Core.Tests;

/// <summary>What a fitted density owes its callers: the same bytes on any threads, a faithful save, no allocation, and no harm from a damaged file.</summary>
internal static class DensityContract
{
    public static void Check(PolyaTreeMethod method, UnitSample sample)
    {
        UnitDensity Fit(int threads) => method.Fit(sample, Synthetic.Context(new TreeFlowOptions { NumberOfThreads = threads }));
        UnitDensity density = Fit(1);
        byte[] file = ModelFile.Write(density.Write);
        Assert.Equal(file, ModelFile.Write(Fit(4).Write));

        UnitDensity loaded = ModelFile.Read(file, UnitDensity.Read);
        double[] point = [.. Enumerable.Repeat(0.3, sample.Dimensions)];
        int group = sample.GroupCount - 1;
        Assert.Equal(file, ModelFile.Write(loaded.Write));
        Assert.Equal((density.LogEvidence, density.LogDensity(point, group)), (loaded.LogEvidence, loaded.LogDensity(point, group)));

        long before = GC.GetAllocatedBytesForCurrentThread();
        loaded.LogDensity(point, group);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        var rng = new Rng(1);
        for (int trial = 0; trial < 40; trial++)
        {
            byte[] payload = file[ModelFile.HeaderLength..^ModelFile.ChecksumLength];
            payload[rng.Next(payload.Length)] ^= (byte)(1 << rng.Next(8));
            if (Record.Exception(() => loaded = ModelFile.Read(ModelFile.Seal(payload), UnitDensity.Read)) is { } error)
                Assert.IsType<InvalidDataException>(error);
            else
                Assert.Equal(0, loaded.LogMeanDensity(new double[loaded.Dimensions], [.. Enumerable.Repeat(1.0, loaded.Dimensions)]), 1e-4);
        }
    }
}
