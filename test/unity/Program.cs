using System;
using System.Linq;
using System.Reflection;
using SentinelBridge;

/// <summary>Runs each public method of the test classes, but for those whose names hold an argument.</summary>
internal static class Program
{
    private static int Main(string[] skipped)
    {
        if (skipped.FirstOrDefault() == "--one-check")
        {
            using (SentinelSession session = Harness.Session()) Console.WriteLine(session.End(session.RequestCheckAsync())?.Message ?? "signed");
            return 0;
        }
        int passed = 0, failed = 0;
        const BindingFlags Tests = BindingFlags.Public | BindingFlags.Static;
        foreach (MethodInfo test in new[] { typeof(SessionTests), typeof(LifecycleTests), typeof(SignInTests), typeof(MobileTests), typeof(BuildTests), typeof(RunTests) }.SelectMany(type => type.GetMethods(Tests)))
        {
            if (skipped.Any(test.Name.Contains)) continue;
            try
            {
                test.Invoke(null, null);
                using (SentinelSession idle = Harness.Session()) idle.PumpUntil(() => Harness.Children().Count == 0);
                passed++;
            }
            catch (Exception error)
            {
                Console.WriteLine($"FAILED {test.Name}: {error.InnerException ?? error}");
                failed++;
            }
        }
        Console.WriteLine($"{passed} passed, {failed} failed");
        return failed == 0 && passed > 0 ? 0 : 1;
    }
}
