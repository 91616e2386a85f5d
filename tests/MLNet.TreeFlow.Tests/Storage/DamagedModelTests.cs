using System.Buffers.Binary;
using System.IO.Compression;

namespace MLNet.TreeFlow.Tests;

public class DamagedModelTests
{
    private static readonly int Trials = int.TryParse(Environment.GetEnvironmentVariable("TREEFLOW_FUZZ_TRIALS"), out int trials) ? trials : 500;
    private static readonly int[] OddIntegers = [0, 1, 2, -1, 255, 4096, 1 << 24, int.MaxValue, int.MinValue];
    private static readonly double[] OddNumbers = [0, 1, -1, double.Epsilon, 1e-300, 1e300, double.MaxValue, double.MinValue, double.NaN, double.PositiveInfinity];

    private readonly MLContext _ml = new(1);

    public static TheoryData<string> Estimators => EstimatorCase.Names;

    private Host Host => Host.Of(_ml.Transforms);

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Any_change_to_a_file_is_refused(string name)
    {
        byte[] file = ContractTests.Bytes(EstimatorCase.Named(name).Pipeline(_ml).Fit(_ml.Rows(60)));
        Host host = Host;
        var rng = new Rng(1);

        Assert.All(Enumerable.Range(0, 300).Select(_ => Mutate(file, rng)).Where(changed => !changed.SequenceEqual(file)), changed =>
            Assert.Throws<InvalidDataException>(() => TransformerStore.FromBytes(changed, host)));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void A_change_with_a_valid_checksum_is_refused_or_gives_a_model_that_works(string name)
    {
        var estimator = EstimatorCase.Named(name);
        Host host = Host;
        foreach (TableCase table in new[] { estimator.MainTable, TableCase.Mixed }.Concat(name is "density" or "anomaly" or "rules" ? [TableCase.Ruled] : []).Where(estimator.Accepts).Distinct())
        {
            TransformerChain<ITransformer> model = estimator.Pipeline(_ml, table).Fit(_ml.Rows(100));
            IDataView rows = _ml.Data.Cache(model.SkipLast(1).Aggregate(_ml.Rows(4, seed: 2), (data, stage) => stage.Transform(data)));
            byte[] payload = ContractTests.Bytes(model)[ModelFile.HeaderLength..^ModelFile.ChecksumLength];
            int refused = 0;

            Assert.All(Enumerable.Range(0, Trials), trial =>
            {
                byte[] file = ModelFile.Seal(Mutate(payload, new Rng(trial)));
                long before = GC.GetAllocatedBytesForCurrentThread();
                try
                {
                    Use(TransformerStore.FromBytes(file, host), rows);
                }
                catch (InvalidDataException)
                {
                    refused++;
                }

                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000 + (200L * file.Length));
            });
            Assert.InRange(refused, 1, Trials - 1);
        }
    }

    [Fact]
    public void A_newer_format_or_an_unknown_stage_asks_for_an_update()
    {
        byte[] newer = TransformerStore.ToBytes(_ml.Transforms.TreeFlowDensity().Fit(_ml.Rows(50)));
        BinaryPrimitives.WriteInt32LittleEndian(newer.AsSpan(4), ModelFile.FormatVersion + 1);

        Assert.All([newer, ModelFile.Write(writer => writer.Write(9999))], file =>
            Assert.Contains("Update the MLNet.TreeFlow package", Assert.Throws<InvalidDataException>(() => TransformerStore.FromBytes(file, Host)).Message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(-1, "length")]
    [InlineData(40, "checksum")]
    public void Damage_inside_a_model_zip_surfaces_from_Load(int offset, string part)
    {
        using var zip = new MemoryStream();
        zip.Write(_ml.Save(_ml.Transforms.TreeFlowDensity().Fit(_ml.Rows(50))));
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Update, leaveOpen: true))
        using (Stream entry = archive.Entries.Single(candidate => candidate.Name == "Model.key").Open())
        {
            var bytes = new byte[entry.Length];
            entry.ReadExactly(bytes);
            bytes[bytes.AsSpan().IndexOf("TFLW"u8) + offset] ^= 0x7F;
            entry.Position = 0;
            entry.Write(bytes);
        }

        Exception failure = Assert.ThrowsAny<Exception>(() => Fixtures.Load(zip.ToArray())).GetBaseException();

        Assert.Contains(part, Assert.IsType<InvalidDataException>(failure).Message, StringComparison.Ordinal);
    }

    private static void Use(TreeFlowTransformer transformer, IDataView rows)
    {
        if (transformer is TreeFlowDensityTransformer density)
            Assert.Equal(2, Cells.Rows(density.Sample(2)).Length);
        if (transformer is PolyaTreeDensityTransformer polyaTree)
            Assert.Equal(2, Cells.Rows(polyaTree.Sample(2)).Length);

        // A changed name or type makes a sound model of other data.
        if (Record.Exception(() => transformer.GetOutputSchema(rows.Schema)) is ArgumentException mismatch && mismatch.Message.Contains("olumn '", StringComparison.Ordinal))
            return;
        if (transformer is TreeFlowConditionalDensityTransformer conditional)
            Assert.DoesNotContain(Cells.Rows(conditional.Sample(rows), transformer.Plan.Label.Columns[0].Name), HasNaN);

        // With the label's name changed the data has no label, and the outputs that need one are NaN.
        bool labelled = transformer.Plan.Label.Columns.All(column => rows.Schema.GetColumnOrNull(column.Name).HasValue);
        string[] outputs = [.. transformer.Plan.Outputs.Where(output => labelled || output.Calculation is not { UsesLabel: true }).Select(output => output.Name)];
        if (outputs.Length > 0)
            Assert.DoesNotContain(Cells.Rows(transformer.Transform(rows), outputs), HasNaN);
    }

    private static bool HasNaN(string row) => row.Contains("NaN", StringComparison.Ordinal);

    private static byte[] Mutate(byte[] original, Rng rng)
    {
        byte[] bytes = [.. original];

        // Squaring favours the start, where the counts and descriptions are.
        int at = (int)(Math.Pow(rng.NextDouble(), 1 + rng.Next(2)) * (bytes.Length - 8));
        switch (rng.Next(7))
        {
            case 0:
                return bytes[..at];
            case 1:
                return [.. bytes[..at], .. bytes[(at + 1 + rng.Next(8))..]];
            case 2:
                BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(at), OddIntegers[rng.Next(OddIntegers.Length)]);
                break;
            case 3:
                BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(at), OddNumbers[rng.Next(OddNumbers.Length)]);
                break;
            case 4:
                bytes[at] = (byte)rng.Next(256);
                break;
            case 5:
                bytes[at] += (byte)(rng.Next(2) == 0 ? 1 : 255);
                break;
            default:
                bytes[at] ^= (byte)(1 << rng.Next(8));
                break;
        }

        return bytes;
    }
}
