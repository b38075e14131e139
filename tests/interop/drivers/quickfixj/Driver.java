// A QuickFIX/J initiator. tests/interop/initiator.py describes its input and output.

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.Arrays;
import quickfix.*;

public class Driver extends ApplicationAdapter {
    static void print(String event, Object detail) {
        System.out.println(event + " " + detail);
    }

    public void onLogon(SessionID id) { print("logon", ""); }
    public void onLogout(SessionID id) { print("logout", ""); }
    public void toAdmin(Message message, SessionID id) { print("out", message); }
    public void toApp(Message message, SessionID id) { print("out", message); }
    public void fromAdmin(Message message, SessionID id) { print("in", message); }
    public void fromApp(Message message, SessionID id) { print("in", message); }

    static int tag(String field) {
        return Integer.parseInt(field.split("=")[0]);
    }

    static void fill(FieldMap map, String fields) {
        for (String field : fields.split("\\|")) {
            map.setString(tag(field), field.split("=", 2)[1]);
        }
    }

    static Message parse(String line) {
        String[] parts = line.split("\t");
        Message message = new Message();
        fill(message.getHeader(), parts[0]);
        fill(message, parts[1]);
        for (int i = 2; i < parts.length; i += 2) {
            int[] order = Arrays.stream(parts[i + 1].split("\\|")).mapToInt(Driver::tag).toArray();
            Group entry = new Group(tag(parts[i]), order[0], order);
            fill(entry, parts[i + 1]);
            message.addGroup(entry);
        }
        return message;
    }

    public static void main(String[] args) throws Exception {
        System.setProperty("locates.password", System.getenv("LOGON_PASSWORD"));
        System.setProperty("locates.storepass", System.getenv("STORE_PASSWORD"));
        SessionSettings settings = new SessionSettings(args[0]);
        Initiator initiator = new SocketInitiator(new Driver(), new FileStoreFactory(settings),
                settings, new FileLogFactory(settings), new DefaultMessageFactory());
        initiator.start();
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            Session.sendToTarget(parse(line), initiator.getSessions().get(0));
        }
        initiator.stop();
    }
}
