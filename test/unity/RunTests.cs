using System.Reflection;
using SentinelBridge;
using UnityEngine;
using static Harness;

/// <summary>The static API as the pump begins and ends it, driven through our stand-ins for the engine.</summary>
internal static class RunTests
{
    public static void AListenerAndAProverFromBeforeARunAreKeptForThatRun()
    {
        int heard = 0;
        SentinelDongle.Attached += device => heard++;
        SentinelDongle.Prover = (challenge, cancellation) => null;
        Begin(Options()).PumpUntil(() => heard == 1);
        Same(SentinelDongle.Prover != null, true);
        SentinelSession second = Begin(Options());
        second.End(SentinelDongle.RequestCheckAsync());
        second.PumpUntil(() => SentinelDongle.Devices.Count == 1);
        Same(heard, 1);
        Application.Quit();
    }

    public static void TheSimulatorCanBeForDevelopmentAlone()
    {
        var options = new SentinelOptions { SimulateInDevelopment = true };
        foreach (bool isDevelopment in new[] { true, false })
        {
            Debug.isDebugBuild = isDevelopment;
            Same(Begin(options).IsSimulated, isDevelopment);
            SentinelDongle.Configure(SentinelSettings.Load());
            Same(SentinelDongle.Life.Session.IsSimulated, isDevelopment);
        }
        Application.Quit();
    }

    public static void APlayerWhoseTargetIsSwitchedOffSaysSo()
    {
        Mentions(Begin(Options(), RuntimePlatform.LinuxPlayer, SentinelTargets.Linux).End(SentinelDongle.RequestCheckAsync()).Message, "switched off");
        Same(Begin(Options(), RuntimePlatform.LinuxEditor, SentinelTargets.Linux).End(SentinelDongle.RequestCheckAsync()), null);
        Application.Quit();
    }

    public static void ARequestInEditModeSaysWhatIsWrong()
    {
        var never = new Lifecycle(text => { }, error => { });
        Begin(Options());
        Application.Quit();
        foreach (Lifecycle life in new[] { never, SentinelDongle.Life })
        {
            Mentions(life.Session.End(life.Session.RequestCheckAsync()).Message, "only in play mode");
            Mentions(life.SignIn.SignInAsync().Result.Detail, "only in play mode");
            Mentions(life.SignIn.RequestTicketAsync("server").Result.Detail, "only in play mode");
        }
    }

    private static SentinelSession Begin(SentinelOptions options, RuntimePlatform platform = RuntimePlatform.LinuxEditor, SentinelTargets off = SentinelTargets.None)
    {
        Resources.Asset = new SentinelSettings { Options = options, SwitchedOff = off };
        Application.platform = platform;
        typeof(SentinelPump).GetMethod("BeginRun", BindingFlags.NonPublic | BindingFlags.Static).Invoke(null, null);
        return SentinelDongle.Life.Session;
    }
}
